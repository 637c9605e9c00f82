declare module 'secp256k1' {
  /** A bundler leaves it empty: see `browser` in package.json. */
  const native:
    | { ecdsaRecover?(signature: Uint8Array, recovery: number, digest: Uint8Array, compressed: boolean): Uint8Array }
    | undefined;
  export default native;
}
