rule executable {
  strings:
    $pe = { 4D 5A [2-256] 50 45 00 00 }
  condition:
    $pe
}
