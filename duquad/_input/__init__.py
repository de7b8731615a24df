"""Converting what users pass, and wording what is wrong with it."""
