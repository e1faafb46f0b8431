"""The searches that add to a catalog. `scripts/make_catalog.py` runs them."""
