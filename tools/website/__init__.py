"""Builds the static site, whose labs move on frames drawn ahead. See docs/site.md."""
