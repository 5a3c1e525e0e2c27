// The primes below a limit, by the sieve of Eratosthenes.
#const LIMIT 60

array var crossed[LIMIT];
var candidate;
var multiple;
1 candidate $;

label next_candidate;
  candidate @ 1 + candidate $;
  if LIMIT candidate @ =; goto done; end
  if crossed[candidate @]; goto next_candidate; end
  print candidate;
  candidate @ : * multiple $;

label cross_out;
  if LIMIT multiple @ < !; goto next_candidate; end
  1 crossed @ multiple @ + $;
  multiple @ candidate @ + multiple $;
  goto cross_out;

label done;
