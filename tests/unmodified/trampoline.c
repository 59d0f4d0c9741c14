/* Stands for libblastrampoline: it looks like a LAPACK, and sends dsterf where it is told to. */
typedef void sterf(const int *n, double *d, double *e, int *info);

static sterf *target;

void lbt_forward(sterf *function);
void lbt_forward(sterf *function)
{
    target = function;
}

sterf dsterf_;
void dsterf_(const int *n, double *d, double *e, int *info)
{
    target(n, d, e, info);
}

void ilaver_(int *major, int *minor, int *patch);
void ilaver_(int *major, int *minor, int *patch)
{
    *major = *minor = *patch = 3;
}
