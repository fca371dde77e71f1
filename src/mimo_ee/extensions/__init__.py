"""Questions that the paper does not ask. All of it is ours, and no other module imports it."""
