from vaplan.ui import planning
from vaplan.ui.sizing import sizing_page

work = planning.header(
    "Clusters needed",
    "How many areas does it take to see a cause's share of deaths change between two periods?",
)
sizing_page(work, mode=1)
