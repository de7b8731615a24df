"""The inexact dual methods of Necoara, Patrascu and Nedić, and their complexity certificates."""
