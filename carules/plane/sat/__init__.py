"""Questions about one step of a planar rule, put to a SAT solver."""
