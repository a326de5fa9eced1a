* The engine's recurrence for a general stage list. The script before it declares h, n and its own
* symbols, and defines a procedure adX for each term X, and the procedures generator and step.

* Applies one exponential, through h^CUT, to the terms that hold live.
#procedure stage(TERM,WEIGHT,CUT)
  id live = live*newest;
  #do power = 1,`CUT'
    id newest = 1 + newest*h*(`WEIGHT')/`power';
    if (count(h,1) > `CUT') discard;
    if (count(newest,1));
      #call ad`TERM'
    endif;
    .sort
  #enddo
  id newest = 1;
  .sort
#endprocedure

#call generator
id live = 1;
.sort
Hide W;

Local H = W/{`ORDER'+1};
if (count(h,1) > 0) discard;
.sort
#do cut = 1,`ORDER'
  Multiply 1 - live;
  #call step(`cut')
  id live = 1;
  .sort
  Local H = H + W/{`ORDER'+1-`cut'};
  if (count(h,1) > `cut') discard;
  .sort
#enddo
id h^n? = h^n/(n+1);
Print H;
.end
