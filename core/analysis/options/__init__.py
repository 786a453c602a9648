"""Other plans than the cheapest, and what each costs or allows."""
