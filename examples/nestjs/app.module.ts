import { Module, type OnModuleInit } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { Category } from './category';
import { Order, OrderLine } from './order';
import { OrderImports } from './order-imports';
import { Product } from './product';
import { ProductImports } from './product-imports';

const url = process.env.DATABASE_URL;

@Module({
  imports: [
    TypeOrmModule.forRoot({
      ...(url ? { type: 'postgres', url } : { type: 'sqljs' }),
      entities: [Product, Category, Order, OrderLine],
      // Makes the tables at the start. A real application has migrations instead.
      synchronize: true,
      retryAttempts: 1,
    }),
    TypeOrmModule.forFeature([Product, Order]),
  ],
  controllers: [ProductImports, OrderImports],
})
export class AppModule implements OnModuleInit {
  constructor(private readonly database: DataSource) {}

  async onModuleInit() {
    const categories = ['Fasteners', 'Fittings', 'Tools'].map((name) => ({ name }));
    await this.database.manager.upsert(Category, categories, ['name']);
  }
}
