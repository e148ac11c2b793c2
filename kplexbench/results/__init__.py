"""What a results directory holds: records, plans and exhibits, and the audit of their answers."""
