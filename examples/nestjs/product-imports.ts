import { Controller, UseGuards } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { validate } from 'class-validator';
import { ImportController } from 'conformist-ts/nestjs';
import { Repository } from 'typeorm';
import { Product } from './product';
import { TenantGuard, type TenantRequest } from './tenant.guard';

/** Keeps a tenant's products in step with a list. */
@Controller('products')
@UseGuards(TenantGuard)
export class ProductImports extends ImportController<Product> {
  constructor(@InjectRepository(Product) repository: Repository<Product>) {
    super(repository);
  }

  override options({ tenantId }: TenantRequest) {
    return {
      scope: { tenantId },
      upsertBy: ['tenantId', 'sku'],
      lookup: { category: 'name' },
      onMissing: 'softDelete',
      restore: true,
      validate,
    };
  }
}
