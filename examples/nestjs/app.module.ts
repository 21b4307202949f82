import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Category } from './category';
import { Product } from './product';
import { ProductsController } from './products.controller';
import { ProductsService } from './products.service';

const url = process.env.DATABASE_URL;

@Module({
  imports: [
    TypeOrmModule.forRoot({
      ...(url ? { type: 'postgres', url } : { type: 'sqljs' }),
      entities: [Product, Category],
      // Makes the tables at the start. A real application has migrations instead.
      synchronize: true,
      retryAttempts: 1,
    }),
    TypeOrmModule.forFeature([Product]),
  ],
  controllers: [ProductsController],
  providers: [ProductsService],
})
export class AppModule {}
