Lease[] leases
