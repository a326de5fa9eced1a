* The modified field of A(1/2) B A(1/2) for A: u' = u(2-v) and B: v' = v(u-1), through h^ORDER,
* by the recurrence of the engine. The symbols du and dv mark the two components.
#-
Off statistics;
Symbols h,u,v,du,dv,n,m,live,newest;

#procedure adA
  id u^n?*v^m?*du = u^n*v^m*(1-n)*(2-v)*du;
  also u^n?*v^m?*dv = -u^n*v^m*(u*du + n*(2-v)*dv);
#endprocedure

#procedure adB
  id u^n?*v^m?*du = u^n*v^m*(v*dv - m*(u-1)*du);
  also u^n?*v^m?*dv = u^n*v^m*(1-m)*(u-1)*dv;
#endprocedure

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

Local W = live*u*(2-v)*du/2;
#call stage(B,1,`ORDER')
Local W = W + live*v*(u-1)*dv;
#call stage(A,1/2,`ORDER')
Local W = W + live*u*(2-v)*du/2;
id live = 1;
.sort
Hide W;

Local H = W/{`ORDER'+1};
if (count(h,1) > 0) discard;
.sort
#do cut = 1,`ORDER'
  Multiply 1 - live;
  #call stage(A,1/2,`cut')
  #call stage(B,1,`cut')
  #call stage(A,1/2,`cut')
  id live = 1;
  .sort
  Local H = H + W/{`ORDER'+1-`cut'};
  if (count(h,1) > `cut') discard;
  .sort
#enddo
id h^n? = h^n/(n+1);
Print H;
.end
