"""Each turns readings into leases for one motor. They work in counts and on the device's clock."""
