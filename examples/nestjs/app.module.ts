import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Product } from './product';
import { ProductsController } from './products.controller';

const url = process.env.DATABASE_URL;

@Module({
  imports: [
    TypeOrmModule.forRoot({
      ...(url ? { type: 'postgres', url } : { type: 'sqljs' }),
      entities: [Product],
      // Makes the table at the start. A real application has migrations instead.
      synchronize: true,
      retryAttempts: 1,
    }),
    TypeOrmModule.forFeature([Product]),
  ],
  controllers: [ProductsController],
})
export class AppModule {}
