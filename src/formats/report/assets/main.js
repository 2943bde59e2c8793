// Fills the page, leaving out each view that the plan has nothing for.

showVerdict();
startViews([boardView, ordersView, sitesView, mapView, sheetsView, costsView, messagesView]);
