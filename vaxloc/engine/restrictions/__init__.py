"""The rules that only take plans away, one to a file. `model/restriction.py` says what each must provide."""
