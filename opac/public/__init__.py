"""The pages that patrons see."""
