"""The tabs of the Check the design page, one question each."""
