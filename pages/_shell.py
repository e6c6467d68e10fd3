"""Navigation. Each page's address is its file name, and is a promise."""

import streamlit as st

from vaplan.ui import outputs, page

PAGES = {
    "Plan verbal autopsy": {
        "start": "Start",
        "sampling_frame": "Sampling frame",
        "clusters_needed": "Clusters needed (mode 1)",
        "detectable_change": "Detectable change (mode 2)",
        "check_design": "Check the design",
        "select_clusters": "Select clusters",
        "documentation": "Documentation",
    },
    "Mortality surveys": {
        "mmr_sample_size": "MMR sample size",
        "life_table": "Life table",
        "survey_rates": "Survey rates",
        "data_quality": "Data quality",
    },
    "Where deaths are not registered": {
        "growth_balance": "Growth balance",
        "orphanhood": "Orphanhood",
        "sibling_survival": "Sibling survival",
        "under_five_excess": "Under-five excess mortality",
    },
}

st.set_page_config(layout="wide")
st.html(outputs.STYLE)
menu = {
    group: [st.Page(f"{name}.py", title=title, default=name == "start") for name, title in pages.items()]
    for group, pages in PAGES.items()
}
current = st.navigation(menu, expanded=True)
page.run(current.url_path, current.run)
