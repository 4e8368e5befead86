// A host that polls the busy flag, with the model as its HD44780. Run it with: comseg sim tb.v lcd_host.v
`timescale 1ns / 1ps
module tb;
  reg clk = 1'b0, rst_n = 1'b0;
  always #10 clk = !clk;

  reg        valid = 1'b0;
  reg  [8:0] word = 9'd0;
  wire       taken, rs, rw, e;
  wire [7:0] db;

  lcd_host host (
      .clk_i(clk), .rst_ni(rst_n), .valid_i(valid), .word_i(word), .taken_o(taken),
      .rs_o(rs), .rw_o(rw), .e_o(e), .db_io(db)
  );

  comseg_hd44780 #(.GLASS("16x2")) lcd (.rs(rs), .rw(rw), .e(e), .db(db));

  task send(input is_data, input [7:0] value);
    begin
      word  = {is_data, value};
      valid = 1'b1;
      @(negedge clk);
      while (!taken) @(negedge clk);
      @(negedge clk) valid = 1'b0;
    end
  endtask

  task print(input [8*16-1:0] text);
    integer place;
    for (place = 15; place >= 0; place = place - 1) if (text[8*place+:8] != 8'd0) send(1'b1, text[8*place+:8]);
  endtask

  initial begin
    #100 rst_n = 1'b1;
    send(1'b0, 8'h38);  // 8 bits, 2 lines
    send(1'b0, 8'h0C);  // display on
    send(1'b0, 8'h01);  // clear
    print("Hello, HD44780!");
    send(1'b0, 8'hC0);  // the second line
    print("BF is polled");
    #50_000;
    lcd.expect_line(1, "Hello, HD44780!");
    $display("The second line says \"%0s\".", lcd.line(2));
    $finish;
  end
endmodule
