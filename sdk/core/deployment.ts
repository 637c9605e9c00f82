/** Where one set of Antenna's contracts lives. */
export interface Deployment {
  chainId: number;
  registry: string;
  keyManager: string;
  schemaRegistry: string;
  escrow: string;
  identityRegistry: string;
}
