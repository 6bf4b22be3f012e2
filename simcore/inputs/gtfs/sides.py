"""A feed does not say which side traffic keeps to, but its time zone tells the country."""

_KEEPING_LEFT = (
    *("Australia/", "Europe/London", "Europe/Dublin", "Europe/Isle_of_Man", "Europe/Malta"),
    *("Asia/Tokyo", "Asia/Hong_Kong", "Asia/Macau", "Asia/Kolkata", "Asia/Calcutta", "Japan"),
    *("Asia/Singapore", "Asia/Kuala_Lumpur", "Asia/Bangkok", "Asia/Jakarta", "Asia/Dhaka"),
    *("Pacific/Auckland", "Africa/Johannesburg", "Africa/Nairobi", "Indian/Mauritius"),
)


def side_in(time_zone: str) -> str:
    return "left" if time_zone.startswith(_KEEPING_LEFT) else "right"
