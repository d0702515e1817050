"""The Open-PSA Model Exchange Format, version 2.0: its fault-tree and stochastic layers."""
