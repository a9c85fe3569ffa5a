"""The twins of `aerotrain foam`."""
