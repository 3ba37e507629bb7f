"""What only a certificate needs: the `[certificate]` table of a job."""

from procedures.fields import Table


class Customer(Table):
    name: str = ""
    street: str = ""
    postcode: str = ""
    city: str = ""
    country: str = ""
    email: str = ""


class Item(Table):
    description: str = ""
    manufacturer: str = ""
    model: str = ""
    serial: str = ""


class Administration(Table):
    number: str = ""
    order: str = ""
    operator: str = ""
    place: str = ""
    customer: Customer = Customer()
    item: Item = Item()
