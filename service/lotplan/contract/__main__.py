"""Prints the contract, to bring openapi.yaml up to date."""

import sys

from lotplan.contract import openapi_yaml

sys.stdout.buffer.write(openapi_yaml().encode())
