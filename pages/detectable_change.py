from vaplan.ui import planning
from vaplan.ui.sizing import sizing_page

work = planning.header(
    "Detectable change",
    "With the number of areas that you can run, how small a change in a cause's share of deaths can you see?",
)
sizing_page(work, mode=2)
