"""Tables of standards and notebooks of raw readings, as people keep them."""
