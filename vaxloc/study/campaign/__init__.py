"""The sheets Vaccines, Deliveries and Groups, which are read only where Weeks is set."""
