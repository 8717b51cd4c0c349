"""What each sheet holds and how it looks, whether it then goes into a file or into live Excel."""
