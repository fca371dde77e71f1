"""Monte Carlo studies: sweeps, the baseline of Björnson et al., and RF-chain planning."""
