"""Who sets the prices. Every policy returns a `Run`."""
