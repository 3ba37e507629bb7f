"""The one runner: it does what a plan says, and writes it down."""
