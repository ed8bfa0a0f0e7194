"""The conformance kit: named cases, played against anyone's operator on real services."""
