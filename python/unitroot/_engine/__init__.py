"""What a test is, and what runs its kernel: facts, plans, the registry, jobs and statuses."""
