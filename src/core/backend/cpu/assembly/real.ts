// The build compiles the kernels once as they are, and once with f64 here.
export type real = f32;
