"""From statistics to p-values: limit laws, simulated nulls and the bootstrap."""
