"""The strategy `demand-first`: meet requests, where Algorithm 1 raises a sum of rates."""
