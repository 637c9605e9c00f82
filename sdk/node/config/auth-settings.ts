import type { AuthOptions } from '../auth/options';
import type { NodeConfig } from './settings';

export function toAuthOptions(auth: NodeConfig['auth']): AuthOptions | undefined {
  return (
    auth && {
      adminTokens: auth.admin_tokens,
      domains: auth.domains,
      jwtKeys: auth.jwt_keys,
      jwtExpirySecs: auth.jwt_expiry_secs,
      signInsPerMinute: auth.sign_ins_per_minute,
      trustProxy: auth.trust_proxy,
      allow: auth.allow,
    }
  );
}
