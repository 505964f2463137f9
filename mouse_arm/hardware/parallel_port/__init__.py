"""A PC parallel port, through the ppdev kernel driver."""
