"""Speed, quality and replication runs. Start them from the checkout: python -m benchmarks.speed."""
