* The modified Hamiltonian of Strang's scheme for p^2/2 + f(x) + beta(x)s in one dimension, through h^ORDER.
* The symbols fK and bK are the K-th derivatives of f and beta, and pending marks a product that is still being differentiated.
#-
Off statistics;
Symbols h,p,s,pending,n,m,f0,...,f{`ORDER'+2},b0,...,b{`ORDER'+2},live,newest;

#procedure adK
  Multiply pending;
  #do k = 0,`ORDER'
    #do jet = {f,b}
      id pending*`jet'`k'^n?pos_ = `jet'`k'^(n-1)*(pending*`jet'`k' - n*p*`jet'{`k'+1});
    #enddo
  #enddo
  id pending*s^m? = -m/2*p^2*s^(m-1);
#endprocedure

#procedure adV
  id p^n?*s^m? = p^n*s^m*(n*f1/p + m*f0/s);
#endprocedure

#procedure adD
  id p^n?*s^m? = p^n*s^m*(n*b1*s/p + (n+m-1)*b0);
#endprocedure

#procedure generator
  Local W = live*b0*s/2;
  #call stage(V,1/2,`ORDER')
  Local W = W + live*f0/2;
  #call stage(K,1,`ORDER')
  Local W = W + live*p^2/2;
  #call stage(V,1/2,`ORDER')
  Local W = W + live*f0/2;
  #call stage(D,1/2,`ORDER')
  Local W = W + live*b0*s/2;
#endprocedure

#procedure step(UPTO)
  #call stage(D,1/2,`UPTO')
  #call stage(V,1/2,`UPTO')
  #call stage(K,1,`UPTO')
  #call stage(V,1/2,`UPTO')
  #call stage(D,1/2,`UPTO')
#endprocedure
