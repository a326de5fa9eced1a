* The modified field of A(1/2) B A(1/2) for A: u' = u(2-v) and B: v' = v(u-1), through h^ORDER.
* The symbols du and dv mark the two components.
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

#procedure generator
  Local W = live*u*(2-v)*du/2;
  #call stage(B,1,`ORDER')
  Local W = W + live*v*(u-1)*dv;
  #call stage(A,1/2,`ORDER')
  Local W = W + live*u*(2-v)*du/2;
#endprocedure

#procedure step(UPTO)
  #call stage(A,1/2,`UPTO')
  #call stage(B,1,`UPTO')
  #call stage(A,1/2,`UPTO')
#endprocedure
