"""The standard draws that a sample starts from, before covariance, scale and location."""
