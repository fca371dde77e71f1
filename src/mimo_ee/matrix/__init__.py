"""Our extension: choose which antennas and users, on a known channel matrix."""
