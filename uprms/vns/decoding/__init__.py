"""From a job order to times: `in_order` keeps the order, and `into_gaps` lets a job slip ahead."""
