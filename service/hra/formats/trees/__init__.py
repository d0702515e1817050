"""Fault trees and event trees in the formats of other tools."""
