// Fills the page, leaving out each view that the plan has nothing for.

showVerdict();
offerOwnColumns();
startViews([
  boardView,
  changesView,
  ordersView,
  sitesView,
  mapView,
  sheetsView,
  costsView,
  messagesView,
]);
