export { File, ready } from 'h5wasm';
