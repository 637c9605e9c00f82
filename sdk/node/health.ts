/** One part's verdict, with whatever else it wants to show. `/health` is public, so no secrets. */
export interface HealthCheck {
  ok: boolean;
  [detail: string]: unknown;
}

export interface Health {
  status: 'ok' | 'unhealthy';
  chainId: number;
  blockNumber: number;
  pendingTransactions: number;
  checks: Record<string, HealthCheck>;
}
