import { Controller, UseGuards } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { ImportController } from 'conformist-ts/nestjs';
import { Repository } from 'typeorm';
import { Order } from './order';
import { TenantGuard, type TenantRequest } from './tenant.guard';

/** Imports a tenant's orders, whose lines name that tenant's products. */
@Controller('orders')
@UseGuards(TenantGuard)
export class OrderImports extends ImportController<Order> {
  constructor(@InjectRepository(Order) repository: Repository<Order>) {
    super(repository);
  }

  override options({ tenantId }: TenantRequest) {
    return {
      scope: { tenantId },
      upsertBy: ['tenantId', 'number'],
      lookup: { 'lines.product': { by: 'sku', where: { tenantId } } },
    };
  }
}
