"""The tests in the forms that other libraries' users call them."""
