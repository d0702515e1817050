"""What event trees and bow-ties share: events that are failures of something that should work."""
