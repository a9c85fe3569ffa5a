"""The twins for tunnels, cuttings and pressure loads."""
