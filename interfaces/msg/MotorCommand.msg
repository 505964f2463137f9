Lease[] leases
Reference[] references
string stop  # unless empty: a fault that is to latch the stop
