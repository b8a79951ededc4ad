"""The computing half of Urnik. Nothing here touches a file."""
