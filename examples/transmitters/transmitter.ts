import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** One table for the transmitters of every agency. A callsign can have several sites, so it is no key. */
@Entity()
export class Transmitter {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') agency!: string;
  @Column('text') callsign!: string;
  @Column('text') site!: string;
  @Column('real') latitude!: number;
  @Column('real') longitude!: number;
}
