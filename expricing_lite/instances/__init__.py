"""What arrives: stories, real bookings, corruptions, the hard instance and users' logs."""
