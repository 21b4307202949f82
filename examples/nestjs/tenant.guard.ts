import type { IncomingMessage, ServerResponse } from 'node:http';
import { type CanActivate, type ExecutionContext, Injectable, UnauthorizedException } from '@nestjs/common';

export interface TenantRequest extends IncomingMessage {
  tenantId: number;
}

/** Stands for your own sign-in. Each name and password is one tenant. */
const ACCOUNTS = ['north:demo', 'south:demo'].map((account) => `Basic ${btoa(account)}`);

@Injectable()
export class TenantGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const request = context.switchToHttp().getRequest<TenantRequest>();
    request.tenantId = ACCOUNTS.indexOf(request.headers.authorization ?? '') + 1;
    if (request.tenantId > 0) return true;
    context
      .switchToHttp()
      .getResponse<ServerResponse>()
      .setHeader('www-authenticate', 'Basic realm="example"');
    throw new UnauthorizedException();
  }
}
