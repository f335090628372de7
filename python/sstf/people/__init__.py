"""A seeded, weighted sample of lives; `docs/people.md` says how they are made."""
