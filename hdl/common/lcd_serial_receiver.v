// Gathers serial bits into bytes, most significant bit first.
// While last_o is high, the next rising edge of clk_i completes byte_o: logic on the same clock
// takes the byte at that edge, as no further edge need follow.
module lcd_serial_receiver (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       clear_i,  // asynchronous: the chip is not selected
    input  wire       data_i,
    output wire [7:0] byte_o,
    output wire       last_o
);

  reg [6:0] shift_q;
  reg [2:0] count_q;

  assign byte_o = {shift_q, data_i};
  assign last_o = &count_q;

  // Reset is an event of its own: a two-state simulator sees no edge on a clear_i that is high
  // from the start, and would keep a random count.
  always @(posedge clk_i or negedge rst_ni or posedge clear_i) begin
    if (!rst_ni) begin
      shift_q <= 7'd0;
      count_q <= 3'd0;
    end else if (clear_i) begin
      shift_q <= 7'd0;
      count_q <= 3'd0;
    end else begin
      shift_q <= byte_o[6:0];
      count_q <= count_q + 3'd1;
    end
  end

endmodule
